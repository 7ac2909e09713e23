%%
s : a 'x' | b 'x' 'y' ;
a : 'q' ;
b : 'k' ;
a : 'k' ;
