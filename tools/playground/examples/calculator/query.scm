(assign name: (ID) @defined)
(Name) @used
