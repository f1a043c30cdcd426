"""The rule miner: tables, partitions, the search for rules, measures and comparison."""
