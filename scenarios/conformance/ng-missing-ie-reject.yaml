# The raw PDU is an NG Reset, and IE 88 its Reset Type.
conformance:
  - clause: TS 38.413 10.3.5
    basis: specification
    requirement: A missing IE marked reject gets an Error Indication that names it, and nothing is done
duration: 3s
network: ng-network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {omit: [message_id]}
    expect: {message: Error Indication, messages: 1, diagnostics: [message_id]}
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {omit: [serial]}
    expect: {message: Error Indication, messages: 1, diagnostics: [serial]}
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {omit: [period]}
    expect: {message: Error Indication, messages: 1, diagnostics: [period]}
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, text: Take cover}
    fault: {omit: [broadcasts]}
    expect: {message: Error Indication, messages: 1, diagnostics: [broadcasts]}
  - at: 0s
    kill: {message_id: 4370, serial: 0x3001}
    fault: {omit: [serial]}
    expect: {message: Error Indication, diagnostics: [serial]}
  - at: 0s
    raw: 0014000d000002000f4001860058000100
    fault: {omit: [88]}
    expect: {message: Error Indication, diagnostics: [88]}
expect:
  - {cell: all, silent: true}
