conformance:
  - clause: TS 36.413 8.12.3.2
    basis: choice
    requirement: A restart names an area once, however many of its cells are in it
ng_conformance:
  - clause: TS 38.413 8.9.3.2
    basis: choice
    requirement: A restart names an area once, however many of its cells are in it
duration: 1s
network: network.yaml
steps:
  - at: 0s
    restart: {enb: 411}
    expect: {restarted: all, areas: [001-01/7, 001-01/8, 130001, 130002]}
