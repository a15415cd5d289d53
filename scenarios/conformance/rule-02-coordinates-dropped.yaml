conformance:
  - clause: enbsim rule 2
    basis: choice
    requirement: Coordinates are dropped from SIB11, and the reason is reported
duration: 3s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, coordinates: {circles: [{centre: [35.68, 139.77], radius_km: 5}]}, text: Take cover}
    expect: {completed: all, reason: dropped}
expect:
  - {cell: all, sib: 11, coordinates: ""}
