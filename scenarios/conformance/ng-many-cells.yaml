conformance:
  - clause: TS 38.413 9.2.8.5
    basis: choice
    requirement: One indication of a failure or restart has more than 256 NR cells
duration: 1s
network:
  plmn: 001-01
  generate: {gnbs: 1, cells_per_gnb: 300}
steps:
  - at: 0s
    fail: {gnb: 1}
    expect: {failed: all, messages: 1}
  - at: 0s
    restart: {gnb: 1}
    expect: {restarted: all, messages: 1}
