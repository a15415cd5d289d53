conformance:
  - clause: TS 25.419 8.7.2
    basis: specification
    requirement: Restart lists the areas that can broadcast again, and says whether their messages are lost
  - clause: TS 25.419 8.8.2
    basis: specification
    requirement: Failure lists the areas that have a problem
duration: 60s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
  - at: 15s
    fail: {service_areas: all}
    expect: {message: Failure, failed: all}
  - write_replace: {message_id: 4371, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
    expect: {error: service-area-broadcast-not-operational}
  - at: 35s
    restart: {service_areas: [1/1]}
    expect: {message: Restart, restarted: [1/1], recovery: data-lost}
  - restart: {service_areas: [1/2], recovery: data-available}
    expect: {restarted: [1/2], recovery: data-available}
expect:
  - {service_area: 1/1, from: 15s, silent: true}
  - {service_area: 1/2, from: 15s, to: 35s, silent: true}
  - {service_area: 1/2, from: 35s, broadcasts: 2..3}
