conformance:
  - clause: TS 25.419 8.2.2
    basis: specification
    requirement: A background message is broadcast only when high and normal ones leave room
duration: 20s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, service_areas: [1/2], period: 1s, broadcasts: 10, text: Take cover}
  - write_replace: {message_id: 50, serial: 0x3000, service_areas: [1/2], category: background, period: 1s, broadcasts: 3, text: Town centre}
    expect: {completed: [1/2]}
expect:
  - {service_area: 1/2, message_id: 50, to: 9s, silent: true}
  - {service_area: 1/2, message_id: 50, broadcasts: 3, every: 1s}
