"""The names of the methods, apart from them so that naming one loads no solver."""

AUTO = "auto"
CLASSIC = "classic"
EXACT = "exact"
METHODS = {
    AUTO: "The best plan in the time given, with real tanks and a bound.",
    CLASSIC: "Cigerdelen's model (2011): slack stands in for the tanks, and clashes are reported.",
    EXACT: "CP-SAT on the whole problem with real tanks: a proof for small weeks.",
}
