conformance:
  - clause: TS 25.419 8.3.3
    basis: specification
    requirement: Kill Failure names the areas where the message is not known, and counts in the others
duration: 30s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, service_areas: [1/1], period: 10s, broadcasts: 0, text: Take cover}
  - at: 15s
    kill: {message_id: 4370, serial: 0x3000}
    expect: {message: Kill Failure, causes: {1/2: valid-cn-message-not-identified}, counts: {1/1: 2}}
expect:
  - {service_area: all, from: 15s, silent: true}
