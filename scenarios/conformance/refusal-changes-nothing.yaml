conformance:
  - clause: TS 36.413 10.3.6
    basis: specification
    requirement: A refused request neither replaces nor stops a warning
ng_conformance:
  - clause: TS 38.413 10.3.6
    basis: specification
    requirement: A refused request neither replaces nor stops a warning
duration: 7s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, period: 2s, broadcasts: 9, text: Take cover}
    expect: {completed: all}
  - at: 1s
    write_replace: {message_id: 4352, serial: 0x3002, text: Take cover}
    fault: {repeat: [period]}
    expect: {error: abstract-syntax-error-falsely-constructed-message}
  - at: 1s
    kill: {message_id: 4352, serial: 0x3001}
    fault: {repeat: [serial]}
    expect: {error: abstract-syntax-error-falsely-constructed-message}
  - at: 6s
    kill: {message_id: 4352, serial: 0x3001}
    expect: {cancelled: {411/1: 0..4, 411/2: 0..4, 411/3: 0..4}}
expect:
  - {cell: all, serial: 0x3001, broadcasts: 2..4}
  - {cell: all, serial: 0x3002, silent: true}
