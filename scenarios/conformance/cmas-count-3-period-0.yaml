conformance:
  - clause: TS 36.413 8.12.1.3
    basis: specification
    requirement: With the concurrent indicator, a count above 1 and period 0 send no text, and get an ordinary response
ng_conformance:
  - clause: TS 38.413 8.9.1.4
    basis: specification
    requirement: With the concurrent indicator, a count above 1 and period 0 send no text, and get an ordinary response
duration: 4s
network: network.yaml
steps:
  - at: 0s
    write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, period: 0s, broadcasts: 3, text: Take cover}
    expect: {message: Write-Replace Warning Response}
expect:
  - {cell: all, message_id: 4370, silent: true}
