version: 1
plmn: 001-001
radio: {si_window: ms20, other_si: [rf16], warning_periodicity: rf16, paging_cycle: rf32, nb: oneEighthT}
inventory: cells.csv
service_areas: [{lac: 1, sac: 2}]
