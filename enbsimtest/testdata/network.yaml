plmn: 001-01
enbs:
  - {id: 411, cells: [{id: 1, tac: 7}, {id: 2, tac: 8}]}
