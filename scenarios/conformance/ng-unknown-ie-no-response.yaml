# The raw PDUs are Overload Start and Overload Stop.
conformance:
  - clause: TS 38.413 10.3.4.2
    basis: specification
    requirement: An unknown IE marked notify, in a procedure with no response, gets an Error Indication
duration: 1s
network: ng-network.yaml
steps:
  - at: 0s
    raw: "00164003000000"
    fault: {add: [{id: 9000, criticality: notify}]}
    expect: {message: Error Indication, diagnostics: [9000]}
  - at: 0s
    raw: "00170003000000"
    expect: {no_answer: true}
