"""Problems with answers known independently of Lacuna, for bench/accuracy.py."""
