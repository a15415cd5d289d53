# The raw PDU is a Reset.
conformance:
  - clause: TS 36.413 10.3.5
    basis: specification
    requirement: A procedure goes ahead without a missing IE marked ignore
duration: 1s
network: network.yaml
steps:
  - at: 0s
    raw: 000e000d0000020002400143005c000100
    fault: {omit: [Cause]}
    expect: {message: Reset Acknowledge, diagnostics: []}
