// Runs as the constructor of an eth_call with no `to`, so no chain needs to have it deployed.
// Unlike Multicall3 it caps each read's gas and answer, and lets no read change what another sees.
//
// In, after the code, for each read: contract (20 bytes), gas (4), length (2), calldata.
// Out: the block's time (32) and number (32), then for each read a status (1) and a word (32).
// Status 0 is an answer, 1 a failure and 2 out of gas. When the call's own gas runs low, it stops early.
object "ManyReads" {
  code {
    let size := sub(codesize(), datasize("ManyReads"))
    codecopy(0, datasize("ManyReads"), size)
    mstore(size, timestamp())
    mstore(add(size, 32), number())
    let end := add(size, 64)

    for { let next := 0 } lt(next, size) {} {
      let head := mload(next)
      let wanted := and(shr(64, head), 0xffffffff)
      let length := and(shr(48, head), 0xffff)

      // A constructor pays 200 gas for each byte that it returns.
      let reserve := add(mul(sub(end, size), 200), 30000)
      let before := gas()
      if lt(before, add(reserve, 10000)) { break }
      let given := sub(before, reserve)
      if gt(given, wanted) { given := wanted }

      let success := staticcall(given, shr(96, head), add(next, 26), length, add(end, 1), 32)
      let status := or(iszero(success), lt(returndatasize(), 32))
      // Even after a success: a contract may catch an inner call that ran out, and answer zero.
      if gt(sub(before, gas()), sub(given, div(given, 8))) {
        if lt(given, wanted) { break }
        status := 2
      }

      mstore8(end, status)
      end := add(end, 33)
      next := add(next, add(26, length))
    }
    return(size, sub(end, size))
  }
}
