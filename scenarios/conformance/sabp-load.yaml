conformance:
  - clause: TS 25.419 8.4.2
    basis: specification
    requirement: Load Query Complete gives the available bandwidth of each area
  - clause: TS 25.419 8.4.3
    basis: specification
    requirement: Load Query Failure names the areas that cannot be reported, and gives the others
duration: 1s
network: sabp-network.yaml
steps:
  - load_query: all
    expect: {message: Load Query Complete, available: {1/1: 2000, 1/2: 1000}}
  - write_replace: {message_id: 4370, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
  - load_query: {service_areas: [1/1, 9/9]}
    expect: {message: Load Query Failure, failed: [9/9], available: {1/1: 1..1999}}
