# The raw PDU is an NG Setup Request.
conformance:
  - clause: TS 38.413 10.3.4.1
    basis: choice
    requirement: A message that only an NG-RAN node sends is treated as an unknown procedure
duration: 1s
network: ng-network.yaml
steps:
  - at: 0s
    raw: 00150025000003001b00084000f110000019c00066000d00000000010000f110000000080015400140
    expect: {message: Error Indication, reason: refused}
