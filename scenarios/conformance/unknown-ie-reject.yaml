conformance:
  - clause: TS 36.413 10.3.4.2
    basis: specification
    requirement: An unknown IE marked reject gets an Error Indication that names it, and nothing is done
ng_conformance:
  - clause: TS 38.413 10.3.4.2
    basis: specification
    requirement: An unknown IE marked reject gets an Error Indication that names it, and nothing is done
duration: 3s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {add: [{id: 9000, criticality: reject}]}
    expect: {message: Error Indication, messages: 1, diagnostics: [9000]}
expect:
  - {cell: all, silent: true}
