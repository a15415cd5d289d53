# The raw PDUs are NG Reset, Overload Start and Overload Stop.
conformance:
  - clause: TS 38.413 8.7.4
    basis: choice
    requirement: NG Reset and AMF overload leave warnings running
duration: 6s
network: ng-network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 2s, broadcasts: 2, text: Take cover}
    expect: {completed: all}
  - at: 1s
    raw: 0014000d000002000f4001860058000100
    expect: {message: NG Reset Acknowledge}
  - at: 1s
    raw: "00164003000000"
    expect: {no_answer: true}
  - at: 2s
    raw: "00170003000000"
    expect: {no_answer: true}
expect:
  - {cell: all, broadcasts: 2}
