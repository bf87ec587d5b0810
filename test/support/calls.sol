// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {AccessControl} from "@openzeppelin/contracts/access/AccessControl.sol";
import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC20Votes} from "@openzeppelin/contracts/token/ERC20/extensions/ERC20Votes.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";

contract Guild is AccessControl {
    constructor() {
        _grantRole(DEFAULT_ADMIN_ROLE, msg.sender);
    }
}

contract Vote is ERC20("Vote", "VOTE"), EIP712("Vote", "1"), ERC20Votes {
    /// Mints to the wallet, which then votes for itself.
    function give(address wallet, uint256 units) external {
        _mint(wallet, units);
        _delegate(wallet, wallet);
    }

    function _update(address from, address to, uint256 units) internal override(ERC20, ERC20Votes) {
        super._update(from, to, units);
    }
}

/// Everyone starts below zero, and so does a stranger.
contract Ledger {
    mapping(address => int96) added;

    function add(address wallet, int96 amount) external {
        added[wallet] += amount;
    }

    function net(address wallet) external view returns (int96) {
        return added[wallet] - 1;
    }
}
