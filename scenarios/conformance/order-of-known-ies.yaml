# The raw PDU is a Kill Request that opens with the unknown IE 9000, marked ignore.
conformance:
  - clause: TS 36.413 10.3.6
    basis: specification
    requirement: Only IEs that the receiver knows count in the order
duration: 1s
network: network.yaml
steps:
  - at: 0s
    raw: 002b00140000032328400100006f00021112007000023001
    expect: {cancelled: {}}
