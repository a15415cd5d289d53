# The raw PDU is an NG Reset.
conformance:
  - clause: TS 38.413 10.3.5
    basis: specification
    requirement: A procedure goes ahead without a missing IE marked ignore
duration: 1s
network: ng-network.yaml
steps:
  - at: 0s
    raw: 0014000d000002000f4001860058000100
    fault: {omit: [Cause]}
    expect: {message: NG Reset Acknowledge, diagnostics: []}
