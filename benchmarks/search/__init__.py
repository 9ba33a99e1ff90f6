"""The dosing search against its targets, beside `classic` and PyJobShop."""
