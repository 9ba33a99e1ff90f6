"""Other words for our tables and columns, in English, Dutch and German. The likeliest comes first.

A word that ends in `?` often means something else, and counts only if the values leave no doubt.
"""

_MADE = "recipe recept rezept rezeptur product produkt item article artikel sku material materiaal"
_AMOUNT = "qty quantity orderqty orderquantity aantal hoeveelheid menge anzahl bestellmenge count"
_MASS = f"{_AMOUNT} weight gewicht mass volume? amount?"
_TIME = "duration time duur tijd tijdsduur dauer zeit"
_NAME = "name naam bezeichnung code? id?"
_MACHINE = "machine equipment resource apparaat installatie anlage maschine ressource"
_VESSEL = "vessel tank ketel vat kessel behälter"
_LINE = "line lijn linie leiding leitung"

COLUMNS = {
    "recipe": _MADE,
    "product": _MADE,
    "material": "rawmaterial ingredient component materiaal grondstof rohstoff zutat komponente "
    "item article artikel",
    "batches": f"chargen ansätze numberofbatches aantalbatches {_AMOUNT} amount? batch?",
    "boards": f"planken bleche {_AMOUNT} amount?",
    "kg": _MASS,
    "tonnes": _MASS,
    "order": "salesorder productionorder bestelling opdracht auftrag auftrags bestellung bestell",
    "due": "deadline dueby requireddate reqdate requesteddate needby "
    "lever aflever vervaldatum fällig fälligkeit "
    "fälligkeits liefer termin wunschtermin delivery? levering? lieferung? finish? end? eind? "
    "ende? gereed? klaar?",
    "release": "earliest earlieststart notbefore vrijgave vroegstestart nietvoor freigabe "
    "frühesterstart frühestens start?",
    "priority": "prio prioriteit priorität",
    "from": "start begin starts van vanaf aanvang von ab beginn anfang",
    "until": "to till end ends finish stop tot tm eind einde bis ende",
    "to": "next after naar nach zu",
    "day": "days weekday date dag dagen weekdag datum tag tage wochentag",
    "unit": f"{_MACHINE} {_VESSEL} {_LINE} press pers presse stage eenheid einheit",
    "reason": "cause reden oorzaak grund ursache",
    "holds": "contents content contains inhoud bevat inhalt",
    "step": "sequence seq stap volgorde schritt reihenfolge",
    "minutes": _TIME,
    "hours": _TIME,
    "seconds": _TIME,
    "cost": "costs price kosten prijs preis",
    "waste_kg": "wastewater afval afvalwater abfall abwasser",
    "cleaning": "wash reiniging spoeling reinigung spülung",
    "on": "op auf",
    "vessel": f"{_VESSEL} mixer menger mischer",
    "vessels": "tanks ketels vaten kessel behälter",
    "line": _LINE,
    "type": "linetype soort lijntype typ",
    "group": "groep gruppe",
    "family": "familie productfamily",
    "colour": "kleur farbe",
    "manual": "byhand handmatig manuell",
    "press": "pers presse",
    "rate": "speed throughput snelheid capaciteit leistung durchsatz",
    "capacity_kg": "capaciteit inhoud kapazität",
    "tank_size": "tankinhoud tankgröße",
    "form": "vorm",
    "die": "matrijs matrize",
    "destination": "bestemming ziel",
    "program": "programme programma programm",
    "allergens": "allergenen allergene",
    "base": "basis",
    "location": "locatie ort",
    "storage": "opslag lagerung",
    "created": "produced ontstaan entstanden date? datum?",
    "filled": "gevuld gefüllt",
    "lot": "partij los",
    "percent": "share aandeel anteil",
    "rise_min": "risetime rising proof rijstijd gärzeit",
    "bake_min": "baketime baking baktijd backzeit",
    "cool_min": "cooltime cooling koeltijd kühlzeit",
    "bake_temp_c": "baketemperature temperature temp temperatuur baktemperatuur temperatur",
    "dough": "deeg teig",
    "setting": "parameter name key instelling einstellung",
    "value": "waarde wert",
    "Jan": "january januari januar jänner jän",
    "Feb": "february februari februar",
    "Mar": "march maart mrt märz mär mrz maerz",
    "Apr": "april",
    "May": "mei mai",
    "Jun": "june juni",
    "Jul": "july juli",
    "Aug": "august augustus",
    "Sep": "september sept",
    "Oct": "october oktober okt",
    "Nov": "november",
    "Dec": "december dezember dez",
}
OWN_NAME = _NAME  # for the first column of a table that defines names
BEFORE = "previous before van von"  # for `from`, where it holds a name
PERIOD = "hours times time period shift uren tijd tijden werktijd periode zeit zeiten arbeitszeit "
PERIOD += "zeitraum workinghours werktijden arbeitszeiten date datum"  # from and until in one cell
NUMBERED = ("no", "nr", "number", "nummer", "id", "code", "name", "naam")  # as in "item no"
DATES = ("date", "day", "datum", "dag", "tag", "termin")
TIMES = ("time", "tijd", "tijdstip", "uur", "zeit", "uhrzeit")
WEEKDAYS = ("day", "weekday", "dag", "weekdag", "tag", "wochentag")
UNITS = ("unit", "units", "uom", "um", "unitofmeasure", "eenheid", "eh", "einheit", "me", "bme")
CURRENCIES = ("currency", "curr", "valuta", "munt", "währung")
PRICES = ("price", "prijs", "preis", "value", "waarde", "wert", "amount", "bedrag", "betrag")
CLOSED = ("closed", "holiday", "off", "-", "gesloten", "dicht", "vrij", "geschlossen", "frei")

TABLES = {
    "settings": "instellingen einstellungen",
    "orders": "bestellingen opdrachten aufträge auftraege bestellungen",
    "recipes": "recepten recepturen rezepte rezepturen",
    "steps": "stappen schritte",
    "materials": "rawmaterials grondstoffen materialen rohstoffe materialien",
    "vessels": "ketels vaten kessel behälter",
    "lines": "lijnen leidingen linien leitungen",
    "cleanings": "reinigingen reinigungen",
    "changeovers": "omstellingen umrüstungen",
    "shifts": "workinghours ploegen diensten werktijden schichten arbeitszeiten",
    "downtime": "stilstand stilstanden stillstand stillstände",
    "demand": "vraag bedarf",
    "products": "producten produkte",
    "presses": "persen pressen",
}
# Sheets that hold what one of our tables is for, but seldom in its form.
RELATED = {
    "shifts": "holidays calendar feestdagen vakantie kalender feiertage",
    "downtime": "maintenance onderhoud storingen wartung",
}
