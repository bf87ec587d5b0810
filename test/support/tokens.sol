// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";
import {ERC1155} from "@openzeppelin/contracts/token/ERC1155/ERC1155.sol";

// In each, anyone may move anyone's tokens: from the zero address to mint, and to it to burn.

contract Coin is ERC20("Coin", "COIN") {
    function decimals() public pure override returns (uint8) {
        return 6;
    }

    function move(address from, address to, uint256 units) external {
        _update(from, to, units);
    }
}

contract Pass is ERC721("Pass", "PASS") {
    function move(address to, uint256 id) external {
        _update(to, id, address(0));
    }

    function giveEach(address[] calldata wallets) external {
        for (uint256 i; i < wallets.length; i++) _mint(wallets[i], uint160(wallets[i]));
    }
}

contract Item is ERC1155("") {
    function move(address from, address to, uint256[] memory ids, uint256[] memory amounts) external {
        _update(from, to, ids, amounts);
    }
}

/// Answers every question with a one.
contract YesMan {
    fallback(bytes calldata) external returns (bytes memory) {
        return abi.encode(1);
    }
}

/// A token with no ERC-165, whose balanceOf can be made to misbehave: for one wallet or, as zero, for all.
contract Odd {
    enum Habit { Plain, Reverts, Floods, HidesRunningOut }

    uint8 public decimals;
    mapping(address => uint256) units;
    mapping(address => uint256) cost;
    mapping(address => Habit) habit;

    function setDecimals(uint8 value) external {
        decimals = value;
    }

    function set(address wallet, uint256 newUnits, uint256 newCost, Habit newHabit) external {
        (units[wallet], cost[wallet], habit[wallet]) = (newUnits, newCost, newHabit);
    }

    function burn(uint256 amount) public view {
        for (uint256 start = gasleft(); start - gasleft() < amount; ) {}
    }

    function balanceOf(address wallet) external view returns (uint256 held) {
        uint256 amount = cost[wallet] + cost[address(0)];
        held = units[wallet];
        if (habit[wallet] == Habit.HidesRunningOut) {
            try this.burn(amount) {} catch { return 0; }
        } else burn(amount);
        require(habit[wallet] != Habit.Reverts);
        if (habit[wallet] == Habit.Floods) {
            assembly {
                mstore(0, held)
                return(0, 600000)
            }
        }
    }
}

/// As an ERC-404 token: it says that it is an ERC-721 one, and counts in fractions.
contract Hybrid is Odd {
    function supportsInterface(bytes4 id) external pure returns (bool) {
        return id == 0x80ac58cd;
    }
}
