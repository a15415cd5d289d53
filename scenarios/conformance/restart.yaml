conformance:
  - clause: TS 36.413 8.12.3.2
    basis: specification
    requirement: PWS Restart Indication names the restarted cells, their tracking areas and their emergency areas
ng_conformance:
  - clause: TS 38.413 8.9.3.2
    basis: specification
    requirement: PWS Restart Indication names the restarted cells, their tracking areas and their emergency areas
duration: 1s
network: network.yaml
steps:
  - at: 0s
    restart: 411/3
    expect: {message: PWS Restart Indication, restarted: [411/3], areas: [001-01/8, 130002]}
