# The raw PDU is an S1 Setup Request.
conformance:
  - clause: TS 36.413 10.3.4.1
    basis: choice
    requirement: A message that only an eNB sends is treated as an unknown procedure
duration: 1s
network: network.yaml
steps:
  - at: 0s
    raw: 0011001f000003003b00080000f110000019b000400007000001c000f1100089400140
    expect: {message: Error Indication, reason: refused}
