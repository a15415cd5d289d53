conformance:
  - clause: TS 25.419 8.2.2
    basis: specification
    requirement: Paging ETWS Indicator has handsets paged with the Warning Type, and with the security information if there is any
duration: 10s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4352, serial: 0x3000, service_areas: [1/1], warning_type: 0x0180, text: Earthquake}
  - write_replace:
      message_id: 4353
      serial: 0x3000
      service_areas: [1/2]
      warning_type: 0x0380
      security_info: 5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a
  - write_replace: {message_id: 4354, serial: 0x3000, warning_type: 0x0580, paging: false, text: Not paged}
    expect: {completed: all}
expect:
  - {service_area: 1/1, message_id: 4352, primary: true, warning_type: 0x0180, security_info: "", text: Earthquake}
  - service_area: 1/2
    warning_type: 0x0380
    security_info: 5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a
  - {service_area: all, message_id: 4354, primary: false}
