# The raw PDU is a PWS Cancel Request that opens with the unknown IE 9000, marked ignore.
conformance:
  - clause: TS 38.413 10.3.6
    basis: specification
    requirement: Only IEs that the receiver knows count in the order
duration: 1s
network: ng-network.yaml
steps:
  - at: 0s
    raw: 002000140000032328400100002300021112005f00023001
    expect: {cancelled: {}}
