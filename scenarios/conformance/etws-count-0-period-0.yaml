conformance:
  - clause: TS 36.413 8.12.1.3
    basis: specification
    requirement: Without the concurrent indicator, count 0 and period 0 send no text, and get an ordinary response
ng_conformance:
  - clause: TS 38.413 8.9.1.4
    basis: specification
    requirement: Without the concurrent indicator, count 0 and period 0 send no text, and get an ordinary response
duration: 4s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4352, serial: 0x3001, period: 0s, broadcasts: 0, text: Take cover}
    expect: {message: Write-Replace Warning Response}
expect:
  - {cell: all, message_id: 4352, silent: true}
