# The raw PDU is a Write-Replace Warning Response.
conformance:
  - clause: TS 38.413 10.4
    basis: choice
    requirement: A response that answers no request is handled locally
duration: 1s
network: ng-network.yaml
steps:
  - at: 0s
    raw: 2033000f000002002300021100005f00023001
    expect: {no_answer: true}
