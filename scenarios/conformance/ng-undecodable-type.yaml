# The PDU is the fourth of three choices.
conformance:
  - clause: TS 38.413 10.3.4.1A
    basis: specification
    requirement: An undecodable Type of Message gets an Error Indication
duration: 3s
network: ng-network.yaml
steps:
  - at: 0s
    raw: "60330003000000"
    expect: {message: Error Indication}
expect:
  - {cell: all, silent: true}
