# The raw PDU is an empty AMF Configuration Update.
conformance:
  - clause: TS 38.413 10.3.4.2
    basis: specification
    requirement: A procedure that has a failure message is refused with it
duration: 1s
network: ng-network.yaml
steps:
  - at: 0s
    raw: "00000003000000"
    fault: {add: [{id: 9000, criticality: reject}]}
    expect: {message: AMF Configuration Update Failure, diagnostics: [9000]}
