conformance:
  - clause: TS 36.413 8.12.2.2
    basis: specification
    requirement: The Kill Response copies the identifier and serial, and has no list if nothing was stopped
duration: 1s
network: network.yaml
steps:
  - at: 0s
    kill: {message_id: 4370, serial: 0x3001}
    expect: {hex: [202b000f000002006f00021112007000023001]}
  - at: 0s
    kill: {message_id: 4370, serial: 0x3002, all: true}
    expect: {hex: [202b000f000002006f00021112007000023002]}
