conformance:
  - clause: TS 36.413 8.12.4.2
    basis: choice
    requirement: A failure or restart of over 256 cells is split into several indications
duration: 1s
network:
  plmn: 001-01
  enbs:
    - id: 411
      kind: short_macro
      cells: [
        {id: 0, tac: 7}, {id: 1, tac: 7}, {id: 2, tac: 7}, {id: 3, tac: 7}, {id: 4, tac: 7}, {id: 5, tac: 7},
        {id: 6, tac: 7}, {id: 7, tac: 7}, {id: 8, tac: 7}, {id: 9, tac: 7}, {id: 10, tac: 7}, {id: 11, tac: 7},
        {id: 12, tac: 7}, {id: 13, tac: 7}, {id: 14, tac: 7}, {id: 15, tac: 7}, {id: 16, tac: 7}, {id: 17, tac: 7},
        {id: 18, tac: 7}, {id: 19, tac: 7}, {id: 20, tac: 7}, {id: 21, tac: 7}, {id: 22, tac: 7}, {id: 23, tac: 7},
        {id: 24, tac: 7}, {id: 25, tac: 7}, {id: 26, tac: 7}, {id: 27, tac: 7}, {id: 28, tac: 7}, {id: 29, tac: 7},
        {id: 30, tac: 7}, {id: 31, tac: 7}, {id: 32, tac: 7}, {id: 33, tac: 7}, {id: 34, tac: 7}, {id: 35, tac: 7},
        {id: 36, tac: 7}, {id: 37, tac: 7}, {id: 38, tac: 7}, {id: 39, tac: 7}, {id: 40, tac: 7}, {id: 41, tac: 7},
        {id: 42, tac: 7}, {id: 43, tac: 7}, {id: 44, tac: 7}, {id: 45, tac: 7}, {id: 46, tac: 7}, {id: 47, tac: 7},
        {id: 48, tac: 7}, {id: 49, tac: 7}, {id: 50, tac: 7}, {id: 51, tac: 7}, {id: 52, tac: 7}, {id: 53, tac: 7},
        {id: 54, tac: 7}, {id: 55, tac: 7}, {id: 56, tac: 7}, {id: 57, tac: 7}, {id: 58, tac: 7}, {id: 59, tac: 7},
        {id: 60, tac: 7}, {id: 61, tac: 7}, {id: 62, tac: 7}, {id: 63, tac: 7}, {id: 64, tac: 7}, {id: 65, tac: 7},
        {id: 66, tac: 7}, {id: 67, tac: 7}, {id: 68, tac: 7}, {id: 69, tac: 7}, {id: 70, tac: 7}, {id: 71, tac: 7},
        {id: 72, tac: 7}, {id: 73, tac: 7}, {id: 74, tac: 7}, {id: 75, tac: 7}, {id: 76, tac: 7}, {id: 77, tac: 7},
        {id: 78, tac: 7}, {id: 79, tac: 7}, {id: 80, tac: 7}, {id: 81, tac: 7}, {id: 82, tac: 7}, {id: 83, tac: 7},
        {id: 84, tac: 7}, {id: 85, tac: 7}, {id: 86, tac: 7}, {id: 87, tac: 7}, {id: 88, tac: 7}, {id: 89, tac: 7},
        {id: 90, tac: 7}, {id: 91, tac: 7}, {id: 92, tac: 7}, {id: 93, tac: 7}, {id: 94, tac: 7}, {id: 95, tac: 7},
        {id: 96, tac: 7}, {id: 97, tac: 7}, {id: 98, tac: 7}, {id: 99, tac: 7}, {id: 100, tac: 7}, {id: 101, tac: 7},
        {id: 102, tac: 7}, {id: 103, tac: 7}, {id: 104, tac: 7}, {id: 105, tac: 7}, {id: 106, tac: 7}, {id: 107, tac: 7},
        {id: 108, tac: 7}, {id: 109, tac: 7}, {id: 110, tac: 7}, {id: 111, tac: 7}, {id: 112, tac: 7}, {id: 113, tac: 7},
        {id: 114, tac: 7}, {id: 115, tac: 7}, {id: 116, tac: 7}, {id: 117, tac: 7}, {id: 118, tac: 7}, {id: 119, tac: 7},
        {id: 120, tac: 7}, {id: 121, tac: 7}, {id: 122, tac: 7}, {id: 123, tac: 7}, {id: 124, tac: 7}, {id: 125, tac: 7},
        {id: 126, tac: 7}, {id: 127, tac: 7}, {id: 128, tac: 7}, {id: 129, tac: 7}, {id: 130, tac: 7}, {id: 131, tac: 7},
        {id: 132, tac: 7}, {id: 133, tac: 7}, {id: 134, tac: 7}, {id: 135, tac: 7}, {id: 136, tac: 7}, {id: 137, tac: 7},
        {id: 138, tac: 7}, {id: 139, tac: 7}, {id: 140, tac: 7}, {id: 141, tac: 7}, {id: 142, tac: 7}, {id: 143, tac: 7},
        {id: 144, tac: 7}, {id: 145, tac: 7}, {id: 146, tac: 7}, {id: 147, tac: 7}, {id: 148, tac: 7}, {id: 149, tac: 7},
        {id: 150, tac: 7}, {id: 151, tac: 7}, {id: 152, tac: 7}, {id: 153, tac: 7}, {id: 154, tac: 7}, {id: 155, tac: 7},
        {id: 156, tac: 7}, {id: 157, tac: 7}, {id: 158, tac: 7}, {id: 159, tac: 7}, {id: 160, tac: 7}, {id: 161, tac: 7},
        {id: 162, tac: 7}, {id: 163, tac: 7}, {id: 164, tac: 7}, {id: 165, tac: 7}, {id: 166, tac: 7}, {id: 167, tac: 7},
        {id: 168, tac: 7}, {id: 169, tac: 7}, {id: 170, tac: 7}, {id: 171, tac: 7}, {id: 172, tac: 7}, {id: 173, tac: 7},
        {id: 174, tac: 7}, {id: 175, tac: 7}, {id: 176, tac: 7}, {id: 177, tac: 7}, {id: 178, tac: 7}, {id: 179, tac: 7},
        {id: 180, tac: 7}, {id: 181, tac: 7}, {id: 182, tac: 7}, {id: 183, tac: 7}, {id: 184, tac: 7}, {id: 185, tac: 7},
        {id: 186, tac: 7}, {id: 187, tac: 7}, {id: 188, tac: 7}, {id: 189, tac: 7}, {id: 190, tac: 7}, {id: 191, tac: 7},
        {id: 192, tac: 7}, {id: 193, tac: 7}, {id: 194, tac: 7}, {id: 195, tac: 7}, {id: 196, tac: 7}, {id: 197, tac: 7},
        {id: 198, tac: 7}, {id: 199, tac: 7}, {id: 200, tac: 7}, {id: 201, tac: 7}, {id: 202, tac: 7}, {id: 203, tac: 7},
        {id: 204, tac: 7}, {id: 205, tac: 7}, {id: 206, tac: 7}, {id: 207, tac: 7}, {id: 208, tac: 7}, {id: 209, tac: 7},
        {id: 210, tac: 7}, {id: 211, tac: 7}, {id: 212, tac: 7}, {id: 213, tac: 7}, {id: 214, tac: 7}, {id: 215, tac: 7},
        {id: 216, tac: 7}, {id: 217, tac: 7}, {id: 218, tac: 7}, {id: 219, tac: 7}, {id: 220, tac: 7}, {id: 221, tac: 7},
        {id: 222, tac: 7}, {id: 223, tac: 7}, {id: 224, tac: 7}, {id: 225, tac: 7}, {id: 226, tac: 7}, {id: 227, tac: 7},
        {id: 228, tac: 7}, {id: 229, tac: 7}, {id: 230, tac: 7}, {id: 231, tac: 7}, {id: 232, tac: 7}, {id: 233, tac: 7},
        {id: 234, tac: 7}, {id: 235, tac: 7}, {id: 236, tac: 7}, {id: 237, tac: 7}, {id: 238, tac: 7}, {id: 239, tac: 7},
        {id: 240, tac: 7}, {id: 241, tac: 7}, {id: 242, tac: 7}, {id: 243, tac: 7}, {id: 244, tac: 7}, {id: 245, tac: 7},
        {id: 246, tac: 7}, {id: 247, tac: 7}, {id: 248, tac: 7}, {id: 249, tac: 7}, {id: 250, tac: 7}, {id: 251, tac: 7},
        {id: 252, tac: 7}, {id: 253, tac: 7}, {id: 254, tac: 7}, {id: 255, tac: 7}, {id: 256, tac: 7}]
steps:
  - at: 0s
    fail: {enb: 411}
    expect: {failed: all, messages: 2}
  - at: 0s
    restart: {enb: 411}
    expect: {restarted: all, messages: 2}
