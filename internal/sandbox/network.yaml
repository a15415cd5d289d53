# A stretch of coast: three tracking areas from north to south, and emergency areas for the shore and the hills.
plmn: 001-01
enbs:
  - id: 411
    name: Harbour
    cells:
      - {id: 1, tac: 7, eais: [130001], position: [35.330, 139.550]}
      - {id: 2, tac: 7, eais: [130001], position: [35.330, 139.550]}
      - {id: 3, tac: 7, eais: [130001, 130002], position: [35.330, 139.550]}
  - id: 412
    name: Old Town
    cells:
      - {id: 1, tac: 7, eais: [130002], position: [35.345, 139.490]}
      - {id: 2, tac: 7, eais: [130002], position: [35.345, 139.490]}
  - id: 413
    name: Beach
    cells:
      - {id: 1, tac: 8, eais: [130001], position: [35.300, 139.580]}
      - {id: 2, tac: 8, eais: [130001], position: [35.300, 139.580]}
  - id: 414
    name: Ridge
    radio: {max_segment: 64}
    cells:
      - {id: 1, tac: 8, eais: [130002], position: [35.305, 139.510]}
      - {id: 2, tac: 8, eais: [130002], position: [35.305, 139.510]}
  - id: 415
    name: Lighthouse
    radio: {paging_cycle: rf64, sfn_offset: 300}
    cells:
      - {id: 1, tac: 9, eais: [130001], position: [35.270, 139.620]}
  - id: 416
    name: Valley
    radio: {tdd: sa1}
    cells:
      - {id: 1, tac: 9, eais: [130003], position: [35.272, 139.545]}
      - {id: 2, tac: 9, eais: [130003], position: [35.272, 139.545]}
