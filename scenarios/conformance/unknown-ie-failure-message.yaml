# The raw PDU is an empty MME Configuration Update.
conformance:
  - clause: TS 36.413 10.3.4.2
    basis: specification
    requirement: A procedure that has a failure message is refused with it
duration: 1s
network: network.yaml
steps:
  - at: 0s
    raw: 001e0003000000
    fault: {add: [{id: 9000, criticality: reject}]}
    expect: {message: MME Configuration Update Failure, diagnostics: [9000]}
