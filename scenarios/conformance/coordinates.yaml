conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: Warning Area Coordinates are broadcast with the text
ng_conformance:
  - clause: TS 38.413 8.9.1.2
    basis: specification
    requirement: Warning Area Coordinates are broadcast with the text
duration: 4s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, coordinates: &circle {circles: [{centre: [35.68, 139.77], radius_km: 5}]}, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, coordinates: *circle}
