# The raw PDU is an Error Indication.
conformance:
  - clause: TS 38.413 10.5
    basis: specification
    requirement: An Error Indication with a fault of its own gets no answer
duration: 1s
network: ng-network.yaml
steps:
  - at: 0s
    raw: 00094008000001000f400160
    fault: {add: [{id: 9000, criticality: reject}]}
    expect: {no_answer: true}
  - at: 0s
    raw: 00094008000001000f400160
    fault: {add: [{id: 9000, criticality: notify}]}
    expect: {no_answer: true}
  - at: 0s
    raw: 00094008000001000f400160
    fault: {repeat: [Cause]}
    expect: {no_answer: true}
  - at: 0s
    raw: 00094008000001000f400160
    fault: {truncate: 1}
    expect: {no_answer: true}
