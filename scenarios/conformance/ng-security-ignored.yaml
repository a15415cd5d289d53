conformance:
  - clause: TS 38.413 9.2.8.1
    basis: specification
    requirement: The Warning Security Information is ignored, even by an ng-eNB, whose SIB10 could carry it
duration: 4s
network:
  plmn: 001-01
  ng_enbs:
    - id: 412
      cells: [{id: 1, tac: 7, eais: [130001]}, {id: 2, tac: 0x010007}]
steps:
  - at: 0s
    write_replace:
      message_id: 4352
      serial: 0x3001
      warning_type: earthquake
      security_info: 000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f202122232425262728292a2b2c2d2e2f3031
    expect: {completed: all}
expect:
  - {cell: all, warning_type: earthquake, security_info: ""}
