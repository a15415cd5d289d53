conformance:
  - clause: TS 25.419 10.3.4.2
    basis: specification
    requirement: An unknown IE marked reject fails the request in its Failure message, with its repetition number
  - clause: TS 25.419 10.3.4.2
    basis: specification
    requirement: An unknown IE marked notify is reported in the response, and one marked ignore is not
duration: 5s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
    fault: {add: [{id: 900, criticality: reject}]}
    expect: {message: Write-Replace Failure, error: reject, failed: all, diagnostics: [900]}
  - reset: 1/2
    fault: {add: [{id: 900, criticality: reject}]}
    expect: {hex: "400500230000020005000b00000000f110000100020f0003400d08006003840100000011400100"}
  - write_replace: {message_id: 4371, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
    fault: {add: [{id: 901, criticality: notify}, {id: 902, criticality: ignore}]}
    expect: {message: Write-Replace Complete, diagnostics: [901]}
expect:
  - {service_area: all, message_id: 4370, silent: true}
  - {service_area: all, message_id: 4371, broadcasts: 1}
