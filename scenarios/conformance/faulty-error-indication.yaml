# The raw PDU is an Error Indication.
conformance:
  - clause: TS 36.413 10.5
    basis: specification
    requirement: An Error Indication with a fault of its own gets no answer
duration: 1s
network: network.yaml
steps:
  - at: 0s
    raw: 000f40080000010002400130
    fault: {add: [{id: 9000, criticality: reject}]}
    expect: {no_answer: true}
  - at: 0s
    raw: 000f40080000010002400130
    fault: {add: [{id: 9000, criticality: notify}]}
    expect: {no_answer: true}
  - at: 0s
    raw: 000f40080000010002400130
    fault: {repeat: [Cause]}
    expect: {no_answer: true}
  - at: 0s
    raw: 000f40080000010002400130
    fault: {truncate: 1}
    expect: {no_answer: true}
