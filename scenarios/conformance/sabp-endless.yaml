conformance:
  - clause: TS 25.419 8.2.2
    basis: specification
    requirement: With 0 broadcasts requested a message goes on until the CBC says otherwise
  - clause: TS 25.419 9.2.10
    basis: specification
    requirement: A count over 65535 is marked as overflow
duration: 31d
network: sabp-network.yaml
steps:
  - write_replace: {message_id: 4370, serial: 0x3000, period: 10s, broadcasts: 0, text: Take cover}
  - at: 30d5s
    kill: {message_id: 4370, serial: 0x3000}
    expect: {counts: {1/1: overflow, 1/2: overflow}}
expect:
  - {broadcasts: 518402}
