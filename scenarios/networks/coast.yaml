# A network that several scenarios can share. Paths are relative to this file.
plmn: 001-01
radio: {paging_cycle: rf64}
inventory: coast.csv
