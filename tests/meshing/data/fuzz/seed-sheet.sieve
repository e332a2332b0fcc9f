Sample 12,dry
Sieve,Opening,Mass retained,Cum. retained
,(mm),(g),(%)
#4,4.75,0,0
#10,2,120.5,24.1
No. 40,0.425,300,84.1
Pan,,79.5,100
Total,,500
