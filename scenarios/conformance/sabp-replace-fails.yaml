# The new message needs 720 bit/s, which only 1/2 has.
conformance:
  - clause: TS 23.041 9.2.2
    basis: specification
    requirement: A replacement whose write fails has still killed the old message, and reports both its count and the cause
duration: 30s
network: {plmn: 001-01, service_areas: [{lac: 1, sac: 1, capacity: 200}, {lac: 1, sac: 2}]}
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, period: 10s, broadcasts: 0, text: old}
    expect: {completed: all}
  - at: 5s
    write_replace: {message_id: 4370, serial: 0x3001, old_serial: 0x3000, period: 1s, broadcasts: 0, text: new}
    expect: {message: Write-Replace Failure, failed: [1/1], completed: [1/2], counts: {1/1: 1, 1/2: 1}}
  - status_query: {message_id: 4370, serial: 0x3000, service_areas: [1/1]}
    expect: {error: valid-cn-message-not-identified}
expect:
  - {service_area: 1/1, from: 5s, silent: true}
  - {service_area: 1/2, from: 5s, text: new}
