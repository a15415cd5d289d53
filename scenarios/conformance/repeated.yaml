conformance:
  - clause: TS 36.413 10.3.6
    basis: specification
    requirement: A repeated IE is refused as a falsely constructed message, whatever its criticality
ng_conformance:
  - clause: TS 38.413 10.3.6
    basis: specification
    requirement: A repeated IE is refused as a falsely constructed message, whatever its criticality
duration: 3s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {repeat: [serial]}
    expect: {error: abstract-syntax-error-falsely-constructed-message}
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {repeat: [dcs]}
    expect: {error: abstract-syntax-error-falsely-constructed-message}
expect:
  - {cell: all, silent: true}
