conformance:
  - clause: TS 25.419 10.3.6
    basis: specification
    requirement: IEs that are repeated or out of order fail the request as falsely constructed
  - clause: TS 25.419 10.5
    basis: specification
    requirement: The answer gives the cause of the fault that stopped the request
duration: 5s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
    fault: {reorder: [serial]}
    expect: {message: Write-Replace Failure, error: falsely-constructed-message}
  - write_replace: {message_id: 4370, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
    fault: {repeat: [period], add: [{id: 901, criticality: notify}]}
    expect: {message: Write-Replace Failure, error: falsely-constructed-message}
expect:
  - {service_area: all, silent: true}
