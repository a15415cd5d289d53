conformance:
  - clause: TS 36.413 8.12.1.2
    basis: specification
    requirement: Warning Area Coordinates are broadcast with the text
duration: 4s
network: network.yaml
handsets:
  - {name: inside, cell: 411/1, position: [35.69, 139.77]}
  - {name: outside, cell: 411/1, position: [36.5, 139.77]}
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, coordinates: {circles: [{centre: [35.68, 139.77], radius_km: 5}]}, text: Take cover}
    expect: {completed: all}
expect:
  - {cell: all, sib: 12, coordinates: {circles: [{centre: [35.68, 139.77], radius_km: 5}]}}
  - {handset: {name: inside, alerts: 1}}
  - {handset: {name: outside, alerts: 0}}
