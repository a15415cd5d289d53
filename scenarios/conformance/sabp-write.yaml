conformance:
  - clause: TS 25.419 8.2.2
    basis: specification
    requirement: A new message is broadcast in the listed areas, and each is answered with a count of 0
  - clause: TS 25.419 8.2.2
    basis: specification
    requirement: With no Category a message is normal, and follows its Repetition Period
duration: 60s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, service_areas: [1/1], period: 10s, broadcasts: 0, text: Take cover}
    expect: {message: Write-Replace Complete, counts: {1/1: 0}}
expect:
  - {service_area: 1/1, broadcasts: 6, every: 10s, text: Take cover}
  - {service_area: 1/2, silent: true}
