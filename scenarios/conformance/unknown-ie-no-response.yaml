# The raw PDUs are Overload Start and Overload Stop.
conformance:
  - clause: TS 36.413 10.3.4.2
    basis: specification
    requirement: An unknown IE marked notify, in a procedure with no response, gets an Error Indication
duration: 1s
network: network.yaml
steps:
  - at: 0s
    raw: "002240080000010065000100"
    fault: {add: [{id: 9000, criticality: notify}]}
    expect: {message: Error Indication, diagnostics: [9000]}
  - at: 0s
    raw: "00230003000000"
    expect: {no_answer: true}
