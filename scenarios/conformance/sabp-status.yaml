conformance:
  - clause: TS 25.419 8.5.2
    basis: specification
    requirement: Message Status Query reports how often that version has gone out, and 0 and unknown for another
  - clause: TS 25.419 8.5.3
    basis: specification
    requirement: Message Status Query Failure names the areas where the message is not known, and counts in the others
duration: 40s
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, service_areas: [1/1], period: 10s, broadcasts: 0, text: Take cover}
  - at: 15s
    status_query: {message_id: 4370, serial: 0x3000, service_areas: [1/1]}
    expect: {message: Message Status Query Complete, counts: {1/1: 2}}
  - status_query: {message_id: 4370, serial: 0x3001, service_areas: [1/1]}
    expect: {message: Message Status Query Complete, counts: {1/1: unknown}}
  - at: 35s
    status_query: {message_id: 4370, serial: 0x3000}
    expect: {message: Message Status Query Failure, failed: [1/2], counts: {1/1: 4}}
