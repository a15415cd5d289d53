# The raw PDU is a Write-Replace Warning Response.
conformance:
  - clause: TS 36.413 10.4
    basis: choice
    requirement: A response that answers no request is handled locally
duration: 1s
network: network.yaml
steps:
  - at: 0s
    raw: 2024000f000002006f00021100007000023001
    expect: {no_answer: true}
