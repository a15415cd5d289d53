conformance:
  - clause: enbsim rule 4
    basis: choice
    requirement: A cell takes ten concurrent warnings at once, and broadcasts each
duration: 4s
network: network.yaml
steps:
  - {write_replace: {message_id: 4370, serial: 0x3001, concurrent: true, text: Take cover}, expect: {completed: all}}
  - {write_replace: {message_id: 4371, serial: 0x3001, concurrent: true, text: Take cover}, expect: {completed: all}}
  - {write_replace: {message_id: 4372, serial: 0x3001, concurrent: true, text: Take cover}, expect: {completed: all}}
  - {write_replace: {message_id: 4373, serial: 0x3001, concurrent: true, text: Take cover}, expect: {completed: all}}
  - {write_replace: {message_id: 4374, serial: 0x3001, concurrent: true, text: Take cover}, expect: {completed: all}}
  - {write_replace: {message_id: 4375, serial: 0x3001, concurrent: true, text: Take cover}, expect: {completed: all}}
  - {write_replace: {message_id: 4376, serial: 0x3001, concurrent: true, text: Take cover}, expect: {completed: all}}
  - {write_replace: {message_id: 4377, serial: 0x3001, concurrent: true, text: Take cover}, expect: {completed: all}}
  - {write_replace: {message_id: 4378, serial: 0x3001, concurrent: true, text: Take cover}, expect: {completed: all}}
  - {write_replace: {message_id: 4379, serial: 0x3001, concurrent: true, text: Take cover}, expect: {completed: all}}
expect:
  - {cell: all, broadcasts: 10, handsets: {alerts: 10}}
