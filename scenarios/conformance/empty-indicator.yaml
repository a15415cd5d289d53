conformance:
  - clause: TS 36.413 10.2
    basis: choice
    requirement: A concurrent indicator of no octets is a transfer syntax error
ng_conformance:
  - clause: TS 38.413 10.2
    basis: choice
    requirement: A concurrent indicator of no octets is a transfer syntax error
duration: 3s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, text: Take cover}
    fault: {set: {concurrent: ""}}
    expect: {error: transfer-syntax-error}
expect:
  - {cell: all, silent: true}
