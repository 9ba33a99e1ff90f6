"""What the control room reads of a running plan, for every kind of plant. Nothing here changes it.

`progress` says how far each batch has got. From that follow what each unit is doing (`units`), the
order book (`orders`), the list to tick off (`to_do`) and the handover.
"""
