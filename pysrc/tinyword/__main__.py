from tinyword._cli import main

main()
