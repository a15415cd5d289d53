# An RNC and its service areas, in place of eNBs and cells.
name: A tsunami warning in UMTS
description: A CBC asks an RNC for its load, warns three service areas, updates the text and cancels it.
duration: 2m
network:
  plmn: 001-01
  service_areas:
    - {lac: 1, sac: 1}
    - {lac: 1, sac: 2}
    - {lac: 1, sac: 3, capacity: 50} # bit/s: too little for a page every 10s
steps:
  - at: 0s
    load_query: all
    expect: {available: {1/1: 20480, 1/2: 20480, 1/3: 50}}
  - at: 1s
    write_replace:
      message_id: 4353
      serial: 0x3000
      service_areas: all
      category: high
      period: 10s
      broadcasts: 0 # until it is stopped
      warning_type: tsunami
      text: Tsunami warning. Move to high ground.
    expect: {completed: [1/1, 1/2], causes: {1/3: rnc-capacity-exceeded}, reason: over_capacity}
  - at: 35s
    write_replace:
      message_id: 4353
      serial: 0x3001
      old_serial: 0x3000
      service_areas: [1/1, 1/2]
      period: 10s
      broadcasts: 0
      text: Tsunami warning. Stay on high ground.
    expect: {counts: {1/1: 4, 1/2: 4}} # of the message that was replaced
  - at: 50s
    fail: {service_areas: [1/2]}
  - at: 60s
    restart: {service_areas: [1/2]}
    expect: {recovery: data-lost}
  - at: 90s
    kill: {message_id: 4353, serial: 0x3001, service_areas: [1/1, 1/2]}
    expect: {counts: {1/1: 6}, causes: {1/2: valid-cn-message-not-identified}, reason: unknown_message}
expect:
  - {service_area: [1/1, 1/2], serial: 0x3000, pages: 1, warning_type: tsunami, broadcasts: 4, every: 10s}
  - {service_area: 1/1, serial: 0x3001, broadcasts: 6, text: Tsunami warning. Stay on high ground.}
  - {service_area: 1/3, silent: true}
