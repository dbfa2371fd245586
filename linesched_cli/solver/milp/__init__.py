"""The mixed-integer model of a problem: built in Pyomo, solved by HiGHS."""
