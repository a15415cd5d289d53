conformance:
  - clause: TS 25.419 10.3.4.1
    basis: specification
    requirement: An unknown procedure is reported with its code, kind and criticality, unless it is marked ignore
duration: 1s
network: sabp-network.yaml
steps:
  - reset: all
    fault: {procedure: 99}
    expect: {error: reject, hex: "0007400f000002000240010f00034003706300"}
  - reset: all
    fault: {procedure: 99, criticality: notify}
    expect: {message: Error Indication, error: ignore-and-notify}
  - reset: all
    fault: {procedure: 99, criticality: ignore}
    expect: {no_answer: true}
