# The gNB that stands in for the eNB of network.yaml, with the same cells and areas.
plmn: 001-01
gnbs:
  - id: 411
    cells:
      - {id: 1, tac: 7, eais: [130001]}
      - {id: 2, tac: 7, eais: [130001, 130002]}
      - {id: 3, tac: 8, eais: [130002]}
