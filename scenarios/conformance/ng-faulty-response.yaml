# The raw PDU is a Write-Replace Warning Response.
# Another node may refuse it as a message that it never receives.
conformance:
  - clause: TS 38.413 10.3.4.2
    basis: choice
    requirement: A faulty response is not answered, unless its unknown IE is marked notify
duration: 1s
network: ng-network.yaml
steps:
  - at: 0s
    raw: 2033000f000002002300021100005f00023001
    fault: {add: [{id: 9000, criticality: reject}]}
    expect: {no_answer: true}
  - at: 0s
    raw: 2033000f000002002300021100005f00023001
    fault: {omit: [serial]}
    expect: {no_answer: true}
  - at: 0s
    raw: 2033000f000002002300021100005f00023001
    fault: {reorder: [serial]}
    expect: {no_answer: true}
  - at: 0s
    raw: 2033000f000002002300021100005f00023001
    fault: {add: [{id: 9000, criticality: notify}]}
    expect: {message: Error Indication, diagnostics: [9000]}
