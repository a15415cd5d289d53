conformance:
  - clause: TS 25.419 8.2.3
    basis: specification
    requirement: An area without the resources fails, with a cause, and the others go ahead
duration: 5s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, period: 1s, broadcasts: 0, text: Take cover}
  - write_replace: {message_id: 4371, serial: 0x3000, service_areas: [1/1, 1/2, 9/9], period: 1s, broadcasts: 0, text: Stay inside}
    expect: {message: Write-Replace Failure, completed: [1/1], causes: {1/2: rnc-capacity-exceeded, 9/9: service-area-identity-not-valid}}
expect:
  - {service_area: 1/1, message_id: 4371, broadcasts: 5}
  - {service_area: 1/2, message_id: 4371, silent: true}
