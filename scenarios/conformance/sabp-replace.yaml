conformance:
  - clause: TS 25.419 8.2.2
    basis: specification
    requirement: A replacement reports the old message's count and releases it
  - clause: TS 25.419 8.2.2
    basis: specification
    requirement: Replacing another version of the old message reports 0 and unknown
duration: 60s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
  - at: 25s
    write_replace: {message_id: 4370, serial: 0x3011, old_serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
    expect: {message: Write-Replace Complete, counts: {1/1: 3, 1/2: 3}}
  - status_query: {message_id: 4370, serial: 0x3000}
    expect: {failed: all}
  - at: 40s
    write_replace: {message_id: 4370, serial: 0x3013, old_serial: 0x3012, period: 10s, broadcasts: 0, text: Take cover}
    expect: {counts: {1/1: unknown, 1/2: unknown}}
expect:
  - {service_area: all, serial: 0x3000, broadcasts: 3}
  - {service_area: all, serial: 0x3011, broadcasts: 2}
  - {service_area: all, serial: 0x3013, broadcasts: 2}
